"""New water connections, from the application and its quote to the service that they start."""
