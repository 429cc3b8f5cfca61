mqtt:
  url: [mqtt://192.0.2.1, wss://broker.example.net/mqtt]
homeassistant:
  entities: [BRI, COT]
web:
  listen: 0.0.0.0:8080
  password_file: web-password
displays:
  file: inventory.csv
  encoding: windows-1252
  columns: {name: Label}
