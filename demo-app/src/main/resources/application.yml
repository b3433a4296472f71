spring.application.name: gatehouse-demo

server.address: 127.0.0.1

management:
  endpoint.health.probes.enabled: true
  tracing.sampling.probability: 1.0

gatehouse:
  cors.allowed-origins: ["http://localhost:3000"]
