apiVersion: v2
name: checkout
description: The demo's service
version: 1.6.0
appVersion: '1.6.0'
