package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/configs"
	"github.com/hetsim/hetsim/internal/starter"
)

func init() { commands = append(commands, newInitCommand) }

func newInitCommand() *cobra.Command {
	var out string
	var force bool
	cmd := &cobra.Command{
		Use:   "init [NAME]",
		Short: "Write a commented config to edit; without NAME, list them",
		Long: `Write a built-in config as NAME.toml, with any table that it names beside it.
A file that you have changed is never replaced without --force.`,
		Example: `  hetsim init
  hetsim init hetnet
  hetsim init paper --out my-paper.toml`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: configs.Names(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return starter.List(cmd.OutOrStdout())
			}
			return starter.Copy(cmd.OutOrStdout(), strings.TrimSuffix(args[0], ".toml"), out, force)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the `FILE` or folder to write to, or - for standard output (default NAME.toml)")
	cmd.Flags().BoolVar(&force, "force", false, "replace files that differ")
	return cmd
}
