package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"time"

	"k8s.io/client-go/util/cert"
)

const (
	streamIdleTimeout     = 4 * time.Hour
	streamCreationTimeout = 30 * time.Second
)

// serveKubeletAPI answers the API server and nobody else, because exec starts a process on this machine.
func serveKubeletAPI(o options, pods *podSet) error {
	authority, err := cert.NewPool(o.clientCA)
	if err != nil {
		return err
	}
	mux := http.NewServeMux()
	mux.Handle("/containerLogs/{namespace}/{pod}/{container}", withContainer(pods, serveLogs))
	mux.Handle("/exec/{namespace}/{pod}/{container}", withContainer(pods, serveExec))
	mux.Handle("/attach/{namespace}/{pod}/{container}", withContainer(pods, serveAttach))
	mux.Handle("/portForward/{namespace}/{pod}", withPod(pods, servePortForward))
	mux.HandleFunc(metricsPath("{node}"), pods.serveMetrics)

	server := &http.Server{
		Addr:    fmt.Sprintf("%s:%d", loopback, o.port),
		Handler: mux,
		TLSConfig: &tls.Config{
			ClientAuth: tls.RequireAndVerifyClientCert,
			ClientCAs:  authority,
			VerifyConnection: func(state tls.ConnectionState) error {
				if state.PeerCertificates[0].Subject.CommonName != o.clientName {
					return errors.New("only the API server may call a node")
				}
				return nil
			},
		},
	}
	return server.ListenAndServeTLS(o.cert, o.key)
}

func withPod(pods *podSet, serve func(http.ResponseWriter, *http.Request, *pod)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		namespace, name := r.PathValue("namespace"), r.PathValue("pod")
		p := pods.find(namespace, name)
		if p == nil {
			http.Error(w, fmt.Sprintf("pod %q does not exist", name), http.StatusNotFound)
			return
		}
		serve(w, r, p)
	}
}

func withContainer(pods *podSet, serve func(http.ResponseWriter, *http.Request, *container)) http.HandlerFunc {
	return withPod(pods, func(w http.ResponseWriter, r *http.Request, p *pod) {
		c := p.container(r.PathValue("container"))
		if c == nil {
			http.Error(w, fmt.Sprintf("container %q not found", r.PathValue("container")), http.StatusNotFound)
			return
		}
		serve(w, r, c)
	})
}
