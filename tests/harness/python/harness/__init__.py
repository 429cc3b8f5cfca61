"""What the benchmark and the cluster test share: real programs on loopback, and MQTT clients."""
