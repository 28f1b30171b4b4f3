apiVersion: v1
kind: Namespace
metadata:
  name: sweep
  labels:
    pod-security.kubernetes.io/enforce: restricted
