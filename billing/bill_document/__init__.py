"""A posted bill as its customer sees it: the PDF and the email."""
