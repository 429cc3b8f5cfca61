"""Relays and servers with the documented habits of brokers that can't be run here."""
