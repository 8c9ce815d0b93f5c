"""Heat alerts from the National Weather Service, and the days that they protect."""
