"""Money, dates, roles, audit, files, PDFs and the page frame."""
