package gate

import (
	"crypto/tls"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// Every address may send a burst of requests, and then 200 a second: 50 phones may share one.
const (
	requestEvery = 5 * time.Millisecond
	requestBurst = 1000
)

// Place says where the desk listens, and how it is reached.
type Place struct {
	Listen string // host:port; no host is loopback
	// URL is the address that people open. On loopback it may be left out.
	URL               string
	CertFile, KeyFile string
	// BehindProxy declares that a proxy ends TLS, and adds the caller's address to X-Forwarded-For.
	BehindProxy bool
}

// Door is a listening Place.
type Door struct {
	net.Listener
	// URL is the desk's address, with no slash at its end.
	URL string

	host        string // of URL
	local       bool   // loopback's names lead to it too
	behindProxy bool
	requests    *Limits
}

// Open listens, unless that would send names and addresses over a network in the clear.
func (p Place) Open() (*Door, error) {
	host, port, err := net.SplitHostPort(p.Listen)
	if err != nil {
		return nil, fault.Newf("%q is not an address to listen on: write one such as 127.0.0.1:8080", p.Listen)
	}
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	public, err := p.publicURL(isLoopback(host))
	if err != nil {
		return nil, err
	}
	config, err := p.tlsConfig()
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, err
	}
	scheme := "http"
	if config != nil {
		listener, scheme = tls.NewListener(listener, config), "https"
	}
	if public == nil {
		public = &url.URL{Scheme: scheme, Host: listener.Addr().String()}
	}
	return &Door{
		Listener: listener, URL: public.Scheme + "://" + public.Host, host: public.Hostname(),
		local: isLoopback(host) || isLoopback(public.Hostname()), behindProxy: p.BehindProxy,
		requests: NewLimits(requestEvery, requestBurst),
	}, nil
}

// publicURL returns the checked URL, or nil if the listener's own address will do.
func (p Place) publicURL(onLoopback bool) (*url.URL, error) {
	protected := p.CertFile != "" || p.BehindProxy
	switch {
	case !onLoopback && !protected:
		return nil, fault.Newf("%s is not on loopback, and the desk shows names and addresses: give --tls-cert and --tls-key, or --behind-proxy if a proxy ends TLS", p.Listen)
	case p.URL == "" && (!onLoopback || p.BehindProxy):
		return nil, fault.Newf("the desk must know the address that people open: give --desk-url, as https://desk.example.com")
	case p.URL == "":
		return nil, nil
	}
	u, err := url.Parse(p.URL)
	if err != nil || u.Hostname() == "" || u.User != nil || strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" {
		return nil, fault.Newf("--desk-url must be a scheme and a host alone, as https://desk.example.com")
	}
	plainOnLoopback := u.Scheme == "http" && isLoopback(u.Hostname()) && p.CertFile == ""
	if !plainOnLoopback && (u.Scheme != "https" || !protected) {
		return nil, fault.Newf("--desk-url must be https, with --tls-cert and --tls-key or with --behind-proxy; plain http is for loopback alone")
	}
	return u, nil
}

func (p Place) tlsConfig() (*tls.Config, error) {
	if p.CertFile == "" && p.KeyFile == "" {
		return nil, nil
	}
	pair, err := tls.LoadX509KeyPair(p.CertFile, p.KeyFile)
	if err != nil {
		return nil, fault.Newf("--tls-cert and --tls-key must name a certificate and its key, in PEM: %v", err)
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{pair}}, nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

func (d *Door) secure() bool { return strings.HasPrefix(d.URL, "https:") }

// Guard refuses foreign Host headers, floods and cross-site posts, and sets the headers that every answer needs.
func (d *Door) Guard(next http.Handler) http.Handler {
	sameSite := http.NewCrossOriginProtection()
	_ = sameSite.AddTrustedOrigin(d.URL) // Open has checked its form
	next = sameSite.Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		h.Set("Cache-Control", "no-store")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("X-Frame-Options", "DENY")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		if d.secure() {
			h.Set("Strict-Transport-Security", "max-age=31536000")
		}
		switch host := (&url.URL{Host: r.Host}).Hostname(); {
		case !strings.EqualFold(host, d.host) && (!d.local || !isLoopback(host)):
			http.Error(w, "The desk is not served under that name.", http.StatusMisdirectedRequest)
		case !d.requests.Allow(d.caller(r), time.Now()):
			h.Set("Retry-After", "1")
			http.Error(w, "Too many requests.", http.StatusTooManyRequests)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// caller returns the address that a request came from. One IPv6 subscriber has a whole /64.
func (d *Door) caller(r *http.Request) string {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr) // net/http has written it
	address := peer.Addr()
	if d.behindProxy {
		// Only the last is the proxy's own word. The caller may have written those before it.
		hops := strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")
		if last, err := netip.ParseAddr(strings.TrimSpace(hops[len(hops)-1])); err == nil {
			address = last
		}
	}
	if address = address.Unmap(); address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return address.String()
}
