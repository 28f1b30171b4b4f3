# Gives each coordinator its name. A node is ready only once it has joined, so the names must resolve before that.
apiVersion: v1
kind: Service
metadata:
  name: coordinators
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: coordinator }
  ports:
    - { name: cluster, port: 7470, targetPort: cluster }
---
# For clients: any coordinator that is ready.
apiVersion: v1
kind: Service
metadata:
  name: api
spec:
  selector: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: coordinator }
  ports:
    - { name: api, port: 7480, targetPort: api }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: coordinator
  labels: { app.kubernetes.io/name: sweep }
spec:
  serviceName: coordinators
  # SWEEP_JOIN in kustomization.yaml names each of them.
  replicas: 3
  # In order, one that cannot become ready alone would keep the others from starting.
  podManagementPolicy: Parallel
  # Cluster DNS may give a pod's old address for 30 s. An update waits that out before it replaces the next pod.
  minReadySeconds: 40
  selector:
    matchLabels: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: coordinator }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: coordinator }
      containers:
        - name: sweep
          args: [node, --role, coordinator]
          envFrom:
            - configMapRef: { name: sweep-node }
            - configMapRef: { name: sweep-coordinator }
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            - name: SWEEP_HOST
              value: $(POD_NAME).coordinators
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: { name: sweep-database, key: password }
          # No CPU limit: a throttled coordinator misses heartbeats. docs/operations.md says which jobs fit the memory.
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 2Gi }
---
# Two of the three are a majority.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: sweep, app.kubernetes.io/component: coordinator }
