// Command hetsim decides which users attach to which WiFi or cellular cell, and
// proves how far that answer is from the best possible.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/terminal"
)

// signalEcho is how long further signals count as the first. The timeout command,
// for one, signals both the process and its group.
const signalEcho = 500 * time.Millisecond

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C lets a command save its work; a second one kills it.
	context.AfterFunc(ctx, func() { time.AfterFunc(signalEcho, stop) })
	err := standardOutput.finish(execute(ctx, os.Args[1:]))
	switch {
	case err == nil:
	case err.Error() == context.Canceled.Error() && errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "hetsim: interrupted")
	default:
		fmt.Fprintln(os.Stderr, "hetsim:", terminal.PrintableLines(err.Error()))
	}
	os.Exit(fault.ExitStatus(err))
}
