"""What every suite in Python shares: programs on loopback, MQTT clients, and waiting."""
