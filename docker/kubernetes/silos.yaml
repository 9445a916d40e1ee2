# Silos and SDK clients need no Service: they find each other's pod addresses in Redis.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: dmapf-silo
spec:
  replicas: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app: dmapf-silo}
  template:
    metadata:
      labels: {app: dmapf-silo}
    spec:
      automountServiceAccountToken: false
      # A Service named dmapf would otherwise set DMAPF_PORT.
      enableServiceLinks: false
      # The pause before the stop, the silo's drainSeconds, and a margin.
      terminationGracePeriodSeconds: 35
      securityContext: {runAsNonRoot: true}
      containers:
        - name: silo
          image: dmapf:0.1.0
          env:
            - name: DMAPF_ADDRESS
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: DMAPF_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: dmapf-redis, key: password}
            - name: DMAPF_TOKEN
              valueFrom:
                secretKeyRef: {name: dmapf-http, key: token}
          ports:
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
            - {name: https, containerPort: 8080}
          # The silo takes its number of workers and its memory limits from these.
          resources:
            limits: {cpu: "4", memory: 8Gi}
          # The Service needs a moment to stop sending robots to a pod that is being deleted.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          startupProbe:
            httpGet: {path: /health/live, port: https, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health/live, port: https, scheme: HTTPS}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/ready, port: https, scheme: HTTPS}
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/dmapf/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: dmapf-silo-tls}
        - name: tmp
          emptyDir: {}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: dmapf-silo
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: dmapf-silo}
---
# The HTTP API. Any silo serves any job and any robot.
apiVersion: v1
kind: Service
metadata:
  name: silo
spec:
  selector: {app: dmapf-silo}
  ports:
    - {name: https, port: 8080, targetPort: https}
