mqtt:
  url: [mqtt://192.0.2.1, wss://broker.example.net/mqtt]
displays: inventory.csv
