# In the sandbox, the last word of an image's name picks what the container does.
images:
  web: shop/checkout-web:1.4.0
  worker: shop/checkout-crashloop:1.4.0
  cache: shop/checkout-cache:7.4
  report: shop/checkout-task:1.4.0
replicas: 1
currency: EUR
database:
  password: demo-only-password
