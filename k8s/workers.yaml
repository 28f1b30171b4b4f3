apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
  labels: { app.kubernetes.io/name: sweep }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: worker }
    spec:
      containers:
        - name: sweep
          args: [node, --role, worker]
          envFrom:
            - configMapRef: { name: sweep-node }
          env:
            - name: SWEEP_HOST
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - name: SWEEP_THREADS
              valueFrom:
                resourceFieldRef: { resource: limits.cpu }
          resources:
            requests: { cpu: "2", memory: 512Mi }
            limits: { cpu: "2", memory: 1Gi }
