package setup_test

import (
	"testing"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
)

func BenchmarkDrop(b *testing.B) {
	for _, job := range [][]string{
		{"paper", "paper", "users=20"}, {"hetnet", "hetnet"}, {"urban-macro", "urban-macro"}, {"office", "office"}, {"speed", "speed"},
		{"shadowed", "speed", "tier.macro.line_of_sight=draw", "tier.macro.shadowing_db=model"}, {"city", "city", "users=100000"},
		{"faded", "speed", "tier.macro.fading=rayleigh"},
	} {
		b.Run(job[0], func(b *testing.B) {
			cfg, err := config.Load(job[1], job[2:]...)
			if err != nil {
				b.Fatal(err)
			}
			n, err := setup.Prepare(cfg)
			if err != nil {
				b.Fatal(err)
			}
			n.Workers = 1
			b.ReportAllocs()
			for drop := 0; b.Loop(); drop++ {
				d, err := n.Drop(b.Context(), drop)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(len(d.SINRdB))/float64(len(d.Users)), "links/user")
			}
		})
	}
}
