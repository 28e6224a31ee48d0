// Command node stands in for the kubelets of a sandbox cluster. It reports the statuses and events that a kubelet
// would and serves logs, exec, port-forward and metrics, but it never pulls an image or runs a manifest's command.
package main

import (
	"context"
	"flag"
	"log"
	"net/http"
	"strings"

	"k8s.io/client-go/kubernetes"
	"k8s.io/client-go/tools/clientcmd"
)

type options struct {
	kubeconfig, names, dir, version string
	cert, key, clientCA, clientName string
	port                            int
	deadEndAddress                  string
}

func parseOptions() options {
	var o options
	flag.StringVar(&o.kubeconfig, "kubeconfig", "", "how to reach the API server")
	flag.StringVar(&o.names, "names", "", "comma-separated names of the nodes to simulate")
	flag.StringVar(&o.dir, "dir", "", "folder for pod logs and scratch files, one subfolder a node")
	flag.StringVar(&o.version, "kubelet-version", "", "version that the nodes report")
	flag.StringVar(&o.cert, "tls-cert", "", "serving certificate")
	flag.StringVar(&o.key, "tls-key", "", "serving key")
	flag.StringVar(&o.clientCA, "client-ca", "", "authority of the API server's client certificate")
	flag.StringVar(&o.clientName, "client-name", "", "common name of the API server's client certificate")
	flag.IntVar(&o.port, "port", 0, "loopback port of the kubelet API")
	flag.StringVar(&o.deadEndAddress, "dead-end", "", "loopback address of an HTTP proxy that refuses everything")
	flag.Parse()
	return o
}

func main() {
	o := parseOptions()
	config, err := clientcmd.BuildConfigFromFlags("", o.kubeconfig)
	if err != nil {
		log.Fatal(err)
	}
	// The default of five calls a second would take an hour to start 5,000 pods.
	config.QPS, config.Burst = 1000, 2000
	config.ContentType = "application/vnd.kubernetes.protobuf"
	client := kubernetes.NewForConfigOrDie(config)

	ctx := context.Background()
	pods := newPodSet(client, o.dir)
	for _, name := range strings.Split(o.names, ",") {
		node, err := registerNode(ctx, client, name, o)
		if err != nil {
			log.Fatalf("register node %s: %v", name, err)
		}
		go renewLease(ctx, client, node)
		pods.watch(ctx, name)
	}

	go func() { log.Fatal(http.ListenAndServe(o.deadEndAddress, http.HandlerFunc(deadEnd))) }()
	log.Fatal(serveKubeletAPI(o, pods))
}
