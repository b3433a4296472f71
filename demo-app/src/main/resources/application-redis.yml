# Shares quotas and cached responses between instances, through the Redis at spring.data.redis.*
# (localhost:6379 unless set). Give all instances the same DEMO_JWT_SECRET.
gatehouse:
  rate-limit.store: redis
  cache.store: redis
