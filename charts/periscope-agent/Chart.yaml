apiVersion: v2
name: periscope-agent
description: Connects a cluster to Periscope from the inside, with no inbound port
type: application
version: 0.3.0
appVersion: 0.1.0
