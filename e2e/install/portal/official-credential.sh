#!/usr/bin/env bash
# The official Kubernetes plugin's own credential, which may only read.
set -euo pipefail
kubectl create serviceaccount official
kubectl create clusterrolebinding official --clusterrole view --serviceaccount default:official
kubectl create token official >official-token
