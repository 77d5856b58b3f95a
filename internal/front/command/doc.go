// Package command is the one table of queries. The command line, batch and the
// REPL all run its rows, so that they cannot drift apart.
//
// A Row describes a query and runs it on a Query, which holds the theory and
// what is assumed. It writes to an Output, which knows the forms an answer can
// take. A Runner prepares each Query from shell arguments or from a line.
package command
