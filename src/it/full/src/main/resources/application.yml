server: { port: 0, address: 127.0.0.1, http2.enabled: true }
spring.data.redis.host: 127.0.0.1
management.endpoints.web.exposure.include: [health, gatehouse]
gatehouse:
  csrf.enabled: true
  redis.timeout: 5s
  rate-limit: { store: redis, on-store-failure: deny }
  cache.store: redis
  auth.jwt.secrets: ["${secret:${random.uuid}}"]
  routes:
    open: { paths: ["/open/**"], auth.access: public }
    cached: { paths: ["/open/cached"], cache.ttl: 1h }
    socket: { paths: ["/open/socket"], timeout.after: 1m }
    admin: { paths: ["/admin"], auth.any-role: [ADMIN] }
