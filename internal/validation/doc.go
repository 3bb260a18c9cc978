// Package validation holds tests of whole networks against published results.
// docs/validation.md reports them; run them with -v to print its figures.
package validation
