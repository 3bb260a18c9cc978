package ratedir

import (
	"cmp"
	"path"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
)

// A role is what a table gives to its drop.
type role int

const (
	ratesRole role = iota
	cellsRole
	signalsRole
	roles
)

var roleWords = [roles]string{"rates", "cells", "signals"}

var (
	tableEnding = lazy.Regexp(`(?i)\.(npy|(csv|tsv|tab|xlsx|xlsm|txt|dat)(\.gz)?)$`)
	textEnding  = lazy.Regexp(`(?i)\.(txt|dat)(\.gz)?$`)
	// strayName matches what systems, editors and habit leave in a folder.
	strayName    = lazy.Regexp(`(?i)^(\.|~\$|__|readme|licen[cs]e|thumbs\.db$|desktop\.ini$)|(~|\.toml|\.md)$`)
	resultFolder = lazy.Regexp(`^(journal|slurm|infeasible|earlier-\d+)$`)
)

// A tableName is a file's name taken apart: drop7_cells.csv and cells-drop7.csv are the cells of drop7.
type tableName struct {
	drop string
	role role
	// hasWord is false of rates that do not say what they are.
	hasWord bool
}

const separators = "-_. "

func parseName(name string) tableName {
	name = path.Base(name)
	stem := name[:tableEnding().FindStringIndex(name)[0]]
	// Cells and signals come first, so that rates7_cells.csv is no table of rates.
	for _, r := range []role{cellsRole, signalsRole, ratesRole} {
		if rest, ok := cutWord(stem, roleWords[r]); ok {
			rest, _ = cutWord(rest, roleWords[ratesRole])
			return tableName{rest, r, true}
		}
	}
	return tableName{drop: stem}
}

// isNamedCells is true of cells.csv, which is part of a folder's digest whatever table a config names.
func isNamedCells(name string) bool {
	return tableEnding().MatchString(name) && parseName(name) == tableName{role: cellsRole, hasWord: true}
}

// cutWord takes a word from the start or the end of a stem. That of 19cells is no word of its own.
func cutWord(stem, word string) (rest string, found bool) {
	spare := len(stem) - len(word)
	switch {
	case spare < 0:
	case strings.EqualFold(stem[:len(word)], word) && (spare == 0 || strings.Contains(separators+digits, stem[len(word):][:1])):
		return strings.TrimLeft(stem[len(word):], separators), true
	case strings.EqualFold(stem[spare:], word) && strings.Contains(separators, stem[spare-1:spare]):
		return strings.TrimRight(stem[:spare], separators), true
	}
	return stem, false
}

const digits = "0123456789"

// compareNaturally orders runs of digits as numbers, and letters whatever their case.
func compareNaturally(first, second string) int {
	a, b := strings.ToLower(first), strings.ToLower(second)
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, digits), strings.TrimLeft(b, digits)
		order := cmp.Compare(a[0], b[0])
		if len(restA) < len(a) && len(restB) < len(b) {
			x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
			order, a, b = cmp.Or(len(x)-len(y), strings.Compare(x, y)), restA, restB
		} else {
			a, b = a[1:], b[1:]
		}
		if order != 0 {
			return order
		}
	}
	return cmp.Or(len(a)-len(b), strings.Compare(first, second))
}
