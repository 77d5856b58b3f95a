package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/front/server"
	"github.com/resolvent-kc/resolvent/internal/memory"
)

func init() { addCommand(groupSessions, "serve", (*app).serveCommand) }

const tokenVariable = "RESOLVENT_TOKEN"

// serveFlags are the flags of serve, but for those that every command has.
type serveFlags struct {
	server.Options
	listen, tokenFile string
	endWithInput      bool
}

func (a *app) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve [THEORY...]",
		Short: "Answer queries over HTTP, and serve a configurator for the browser",
		Long: `Answer queries over HTTP, and serve a configurator for the browser.

Without THEORY every name in the store is served. The first line of output is the URL. The page
is there, POST /v1/theories/NAME/QUERY takes a query as JSON, and /openapi.json describes the rest.
A theory that is compiled again is picked up. SIGTERM and Ctrl-C finish the requests under way.

Other machines can ask only with a token, from --token-file or $` + tokenVariable + `, or under --public.
--timeout holds for each request (default 30s), and --max-memory is by default half the machine's.`,
		Example: "  resolvent serve car.rules\n" +
			`  curl http://127.0.0.1:8080/v1/theories/car/implied -d '{"assume": ["towbar"]}'`,
		Annotations:       map[string]string{ownTimeout: "yes", ownMemory: "yes", ownInterrupt: "yes"},
		ValidArgsFunction: a.completeTheories,
		RunE: func(cmd *cobra.Command, args []string) error {
			err := refuseZeros(cmd, "timeout", "max-body", "max-result", "max-loaded", "max-requests", "max-costly")
			if err != nil {
				return err
			}
			f.Theories = args
			return a.runServer(cmd.Context(), f)
		},
	}
	flags, limits := cmd.Flags(), &f.Limits
	flags.StringVar(&f.listen, "listen", "127.0.0.1:8080", "listen on this `ADDRESS`; port 0 picks a free one")
	flags.StringVar(&f.tokenFile, "token-file", "", "require the bearer token in this `FILE` (default $"+tokenVariable+")")
	flags.BoolVar(&f.Access.Public, "public", false, "let other machines ask without a token")
	flags.StringArrayVar(&f.Access.Hosts, "allow-host", nil, "also answer under this `NAME`, or * for any (repeatable)")
	flags.StringArrayVar(&f.Access.Origins, "allow-origin", nil, "let the pages of this `SITE` ask and frame the page, or * for any (repeatable)")
	flags.Var((*byteSize)(&limits.Body), "max-body", "refuse a larger request (default 16M)")
	flags.Var((*byteSize)(&limits.Result), "max-result", "refuse to give a larger reply (default 64M)")
	flags.Var((*byteSize)(&limits.Theories), "max-loaded", "keep so much of the stored theories in memory (default: a quarter of --max-memory)")
	flags.IntVar(&limits.Requests, "max-requests", 0, "answer at most `N` requests at once (default 256)")
	flags.IntVar(&limits.Costly, "max-costly", 0, "let at most `N` of them take over 200 ms (default: the cores, or 4)")
	flags.BoolVar(&f.AccessLog, "access-log", false, "log every request, not only the refused and the costly ones")
	flags.BoolVar(&f.endWithInput, "end-with-input", false, "stop when standard input ends, as a pipe does with the program that holds it")
	return cmd
}

// refuseZeros checks limits that cannot be turned off, as 0 would elsewhere.
func refuseZeros(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		flag := cmd.Flag(name)
		value := flag.Value.String()
		if flag.Changed && (value == "" || value == "0" || strings.HasPrefix(value, "-")) {
			return fmt.Errorf("--%s must be more than 0 for a server", name)
		}
	}
	return nil
}

func (a *app) runServer(ctx context.Context, f serveFlags) (err error) {
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM, os.Interrupt)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	f.Access.Token, err = readToken(ctx, f.tokenFile)
	if err != nil {
		return err
	}
	address, err := server.Resolve(f.listen, &f.Access)
	if errors.Is(err, server.ErrExposed) {
		return fmt.Errorf("%w; give a token with --token-file or $%s, or say --public", err, tokenVariable)
	}
	if err != nil {
		return err
	}
	f.Store, f.Log = a.store, slog.New(slog.NewJSONHandler(a.stderr, nil))
	f.Limits.Timeout = a.options.Timeout
	f.Limits.Memory = memory.Limit(server.DefaultLimits(int64(a.maxMemory)).Memory)
	f.Reading = a.reading
	s, err := server.New(ctx, f.Options)
	if err != nil {
		return err
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return fmt.Errorf("%w; --listen takes another address", err)
	}
	defer listener.Close()
	if f.endWithInput {
		go func() {
			_, _ = io.Copy(io.Discard, a.stdin) // a fault is an end too
			stop()
		}()
	}
	signal.Ignore(syscall.SIGPIPE) // a reader of the log that leaves must not end the server
	bound, _ := listener.Addr().(*net.TCPAddr)
	_, err = fmt.Fprintln(a.stdout, server.URL(bound))
	if err != nil {
		return err
	}
	return s.Serve(ctx, listener)
}

// readToken returns the token in a file, or else in the environment. An empty one
// is an error, or a secret that failed to arrive would leave the server open.
func readToken(ctx context.Context, path string) (string, error) {
	origin := "$" + tokenVariable
	token, given := os.LookupEnv(tokenVariable)
	if path != "" {
		file, err := text.Loader{}.ReadFile(ctx, path)
		if err != nil {
			return "", fmt.Errorf("--token-file: %w", err)
		}
		origin, token, given = path, file.Text, true
	}
	token = strings.TrimSpace(token)
	if given && token == "" {
		return "", fmt.Errorf("%s holds no token", origin)
	}
	return token, nil
}
