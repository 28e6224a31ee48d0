package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"k8s.io/cri-streaming/pkg/streaming/remotecommand"
	utilexec "k8s.io/utils/exec"
)

func serveExec(w http.ResponseWriter, r *http.Request, c *container) {
	if !requireRunning(w, c) {
		return
	}
	streams, err := remotecommand.NewOptions(r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	remotecommand.ServeExec(w, r, c, c.pod.object.Name, string(c.pod.object.UID), c.spec.Name, r.URL.Query()["command"],
		streams, streamIdleTimeout, streamCreationTimeout, remotecommand.SupportedStreamingProtocols)
}

// requireRunning rejects the upgrade for a container that is not running, in the kubelet's words.
func requireRunning(w http.ResponseWriter, c *container) bool {
	running := c.currentStatus().State.Running != nil
	if !running {
		http.Error(w, fmt.Sprintf("container not found (%q)", c.spec.Name), http.StatusInternalServerError)
	}
	return running
}

// ExecInContainer runs the caller's command as a local process, in a scratch folder and with a clean environment.
func (c *container) ExecInContainer(ctx context.Context, _, _, _ string, command []string, in io.Reader,
	out, errOut io.WriteCloser, tty bool, sizes <-chan remotecommand.TerminalSize, _ time.Duration) error {
	switch {
	case len(command) == 0:
		return errors.New("no command was given")
	case lacksProgram(c.spec.Image, command[0]):
		return &exec.Error{Name: command[0], Err: exec.ErrNotFound}
	}
	home := filepath.Join(c.pod.scratchDir, c.spec.Name)
	if err := os.MkdirAll(home, 0o700); err != nil {
		return err
	}

	process := exec.CommandContext(ctx, command[0], command[1:]...)
	process.Dir = home
	process.Env = []string{"PATH=/usr/local/bin:/usr/bin:/bin", "HOME=" + home, "HOSTNAME=" + c.pod.object.Name}
	var err error
	if tty {
		err = runInTerminal(process, in, out, sizes)
	} else {
		err = runWithPipes(process, in, out, errOut)
	}
	if exited, ok := errors.AsType[*exec.ExitError](err); ok {
		return utilexec.CodeExitError{Err: err, Code: exited.ExitCode()}
	}
	return err
}

// lacksProgram stands for the images that have no bash, or nothing at all.
func lacksProgram(image, program string) bool {
	return strings.Contains(image, "distroless") || strings.Contains(image, "alpine") && filepath.Base(program) == "bash"
}

func runWithPipes(process *exec.Cmd, in io.Reader, out, errOut io.Writer) error {
	process.Stdout, process.Stderr = out, errOut
	if in != nil {
		// With process.Stdin set instead, Run would wait for the client to close its input.
		stdin, err := process.StdinPipe()
		if err != nil {
			return err
		}
		go func() {
			io.Copy(stdin, in)
			stdin.Close()
		}()
	}
	return process.Run()
}
