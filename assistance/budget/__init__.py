"""Budget billing: the same amount each month. What it leaves unpaid is deferred, and so is never past due."""
