gatehouse:
  rate-limit:
    store: redis
    on-store-failure: deny
    policies.orders: { paths: [/orders], limit: 2, window: 1h }
  cache.store: redis
  routes.orders: { paths: [/search], cache.ttl: 1m }
  features.new-search.enabled: false
