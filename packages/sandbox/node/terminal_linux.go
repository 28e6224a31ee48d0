package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
	"k8s.io/cri-streaming/pkg/streaming/remotecommand"
)

// lastOutputWait bounds the wait for a terminal that a background job keeps open after its shell has exited.
const lastOutputWait = 5 * time.Second

// runInTerminal runs the process as the leader of a new session, on a pseudo-terminal.
func runInTerminal(process *exec.Cmd, in io.Reader, out io.Writer, sizes <-chan remotecommand.TerminalSize) error {
	controller, terminal, err := openTerminal()
	if err != nil {
		return err
	}
	defer controller.Close()

	// The host's own prompt and history file have no place in a container.
	process.Env = append(process.Env, "TERM=xterm", "HISTFILE=", `PROMPT_COMMAND=PS1='$HOSTNAME:\w\$ '`)
	process.Stdin, process.Stdout, process.Stderr = terminal, terminal, terminal
	process.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	err = process.Start()
	terminal.Close()
	if err != nil {
		return err
	}

	if sizes != nil {
		go func() {
			for size := range sizes {
				control(controller, func(fd int) error {
					return unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: size.Height, Col: size.Width})
				})
			}
		}()
	}
	if in != nil {
		go func() {
			io.Copy(controller, in)
			// The client has gone. Closing hangs up on the shell, so that it does not stay on this machine.
			controller.Close()
		}()
	}
	if out == nil {
		out = io.Discard
	}
	copied := make(chan struct{})
	go func() {
		io.Copy(out, controller)
		close(copied)
	}()

	err = process.Wait()
	select {
	case <-copied:
	case <-time.After(lastOutputWait):
	}
	return err
}

func openTerminal() (controller, terminal *os.File, err error) {
	controller, err = os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		return nil, nil, err
	}
	err = control(controller, func(fd int) error {
		if err := unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0); err != nil {
			return err
		}
		number, err := unix.IoctlGetUint32(fd, unix.TIOCGPTN)
		if err != nil {
			return err
		}
		terminal, err = os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
		return err
	})
	if err != nil {
		controller.Close()
	}
	return controller, terminal, err
}

// control avoids File.Fd, after which Close would no longer interrupt a read.
func control(file *os.File, use func(fd int) error) error {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	if closed := raw.Control(func(fd uintptr) { err = use(int(fd)) }); closed != nil {
		return closed
	}
	return err
}
