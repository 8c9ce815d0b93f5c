"""The NACHA file format, in which banks exchange ACH entries. Nothing here touches the database."""
