gatehouse:
  rate-limit:
    store: redis
    on-store-failure: deny
    policies.orders: { paths: [/orders], limit: 2, window: 1h }
  features.new-search.enabled: false
