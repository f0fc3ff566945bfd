package tools

import (
	"context"
	"fmt"
	"net"
	"time"
)

// FreeAddress returns a loopback address on which nothing listens just now.
func FreeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

// AwaitListener returns once something accepts connections at address.
func AwaitListener(ctx context.Context, address string) error {
	var dialer net.Dialer
	for {
		if conn, err := dialer.DialContext(ctx, "tcp", address); err == nil {
			return conn.Close()
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("nothing listens at %s: %w", address, context.Cause(ctx))
		case <-time.After(20 * time.Millisecond):
		}
	}
}
