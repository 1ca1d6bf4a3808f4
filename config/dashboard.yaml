/**/dashboard:
  ros__parameters:
    # The page's port on 127.0.0.1. With 0, or if this one is taken, a free one is used.
    port: 8750
