package main

import (
	"context"
	"io"
	"net/http"

	"k8s.io/cri-streaming/pkg/streaming/remotecommand"
)

func serveAttach(w http.ResponseWriter, r *http.Request, c *container) {
	if !requireRunning(w, c) {
		return
	}
	streams, err := remotecommand.NewOptions(r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	remotecommand.ServeAttach(w, r, c, c.pod.object.Name, string(c.pod.object.UID), c.spec.Name,
		streams, streamIdleTimeout, streamCreationTimeout, remotecommand.SupportedStreamingProtocols)
}

// AttachContainer answers as if the container's program were cat.
func (c *container) AttachContainer(_ context.Context, _, _, _ string, in io.Reader, out, _ io.WriteCloser, _ bool,
	_ <-chan remotecommand.TerminalSize) error {
	if in == nil || out == nil {
		return nil
	}
	_, err := io.Copy(out, in)
	return err
}
