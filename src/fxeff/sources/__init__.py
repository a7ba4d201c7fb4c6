"""Tables -> quotes. A service is a fixed description on the same path as a user's file."""
