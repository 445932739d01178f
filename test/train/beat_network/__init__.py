"""Trains the network that finds heartbeats. Run it with `npm run train -- beats`."""
