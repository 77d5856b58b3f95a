// Package modeltest holds one test of the whole system. It types random
// sessions into the line language, on a real store, and holds each answer to
// truth tables that share no code with the product.
package modeltest
