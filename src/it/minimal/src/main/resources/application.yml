server: { port: 0, address: 127.0.0.1 }
logging.file.name: target/app.log
gatehouse:
  cors.allowed-origins: ["https://app.example"]
  rate-limit.policies.scarce: { paths: ["/scarce"], limit: 1, window: 1h }
  routes:
    slow: { paths: ["/slow"], timeout.after: 200ms }
    cached: { paths: ["/cached"], cache.ttl: 1h }
