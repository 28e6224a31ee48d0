package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"
)

// The kubelet's default size for one log file. Nothing is rotated here, so later lines are dropped.
const maxLogBytes = 10 << 20

// CRI timestamps keep their trailing zeros, unlike time.RFC3339Nano.
const criTime = "2006-01-02T15:04:05.000000000Z07:00"

// A logFile is the output of one run of a container, in the CRI format.
// It is opened for each line, so that thousands of idle pods hold no descriptors.
type logFile struct{ path string }

func createLogFile(path string) *logFile {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		log.Print(err)
	}
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		log.Print(err)
	}
	return &logFile{path}
}

func (l *logFile) stdout(line string) { l.append("stdout", line) }
func (l *logFile) stderr(line string) { l.append("stderr", line) }

func (l *logFile) append(stream, line string) {
	file, err := os.OpenFile(l.path, os.O_APPEND|os.O_WRONLY, 0)
	if err != nil {
		log.Print(err)
		return
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() < maxLogBytes {
		fmt.Fprintf(file, "%s %s F %s\n", time.Now().UTC().Format(criTime), stream, line)
	}
}
