package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"

	"k8s.io/cri-streaming/pkg/streaming/portforward"
)

// webServer finds the running web container that declares the port, or declares none.
func (p *pod) webServer(port int32) (http.HandlerFunc, error) {
	for _, c := range p.mains {
		status := c.currentStatus()
		listens := len(c.spec.Ports) == 0
		for _, declared := range c.spec.Ports {
			listens = listens || declared.ContainerPort == port
		}
		if listens && c.behaviour.servesHTTP && status.State.Running != nil {
			return func(w http.ResponseWriter, r *http.Request) {
				logRequest(&logFile{c.logPath(status.RestartCount)}, r.Method, r.URL.Path)
				fmt.Fprintf(w, "Hello from %s\n", p.object.Name)
			}, nil
		}
	}
	return nil, fmt.Errorf("connect to port %d of pod %s: connection refused", port, p.object.Name)
}

func servePortForward(w http.ResponseWriter, r *http.Request, p *pod) {
	options, err := portforward.NewV4Options(r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	portforward.ServePortForward(w, r, p, p.object.Name, string(p.object.UID), options,
		streamIdleTimeout, streamCreationTimeout, portforward.SupportedProtocols)
}

// PortForward answers one HTTP request on the forwarded connection.
func (p *pod) PortForward(_ context.Context, _, _ string, port int32, stream io.ReadWriteCloser) error {
	defer stream.Close()
	serve, err := p.webServer(port)
	if err != nil {
		return err
	}
	request, err := http.ReadRequest(bufio.NewReader(stream))
	if err != nil {
		// An error here would end kubectl's whole port-forward, which a bad request to a real server does not.
		return nil
	}
	answer := httptest.NewRecorder()
	serve(answer, request)
	response := answer.Result()
	response.Close = true
	return response.Write(stream)
}

// deadEnd is the API server's HTTP proxy. It forwards nothing, so that a call to a pod's IP, a webhook or an
// aggregated API never leaves this machine.
func deadEnd(w http.ResponseWriter, _ *http.Request) {
	http.Error(w, "the sandbox has no pod network: use port-forward", http.StatusBadGateway)
}
