"""What spans the apps: search, the account page, reports, the daily job and the demo."""
