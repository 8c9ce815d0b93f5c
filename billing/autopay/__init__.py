"""Auto Pay: who is enrolled, which bills are drafted, and the files that go to and from the bank."""
