package config

// PaperSections holds the paper keys.
type PaperSections struct {
	Paper *Paper `toml:"paper" doc:"With this table, a study also draws the paper's three figures and tests its claims; see [the paper](paper.md)."`
}

// Paper holds the settings of the paper's experiments.
type Paper struct {
	Drop        int `toml:"drop" default:"0" range:"0..100000000" doc:"The first drop of the lambda and convergence figures, and the one in lambda.csv and convergence.csv."`
	FigureDrops int `toml:"figure_drops" default:"9" range:"1..10000" doc:"Drops over which those figures take a median and a band, and on which the claims are tested at their sizes; never more than drops."`
	ClaimDrops  int `toml:"claim_drops" default:"50" range:"1..100000" doc:"Drops on which the claims about λ and convergence are tested; never more than drops."`

	LambdaUsers []int   `toml:"lambda_users" default:"10,50,100" range:"2..100000" doc:"Users in each curve of the lambda figure."`
	LambdaMin   float64 `toml:"lambda_min" default:"1e-5" range:"1e-12..1e12" doc:"The smallest λ of that figure."`
	LambdaMax   float64 `toml:"lambda_max" default:"1000" range:"1e-12..1e12" doc:"Its largest λ."`
	LambdaCount int     `toml:"lambda_count" default:"25" range:"2..1000" doc:"Its number of λ, evenly spaced in the logarithm."`

	ConvergenceUsers        int       `toml:"convergence_users" default:"50" range:"2..100000" doc:"Users in the convergence figure."`
	ConvergenceRho          []float64 `toml:"convergence_rho" default:"1.5,2,4" range:"(1..1e6" doc:"Each ρ of that figure."`
	ConvergenceEpsilon      []float64 `toml:"convergence_epsilon" default:"0.01,1e-4" range:"1e-6..1e6" doc:"Each ε that it tries with every ρ."`
	ConvergenceSmallLambda0 float64   `toml:"convergence_small_lambda0" default:"1e-5" range:"(0..1e12" doc:"The λ₀ of its main panel, which is small so that ρ matters."`

	StartUsers   int       `toml:"start_users" default:"20" range:"2..100000" doc:"Users in the tests of the claims about λ and convergence."`
	StartLambda0 []float64 `toml:"start_lambda0" default:"1e-4,1" range:"(0..1e12" doc:"Each λ₀ that those tests try."`
	StartRho     []float64 `toml:"start_rho" default:"1.5,4" range:"(1..1e6" doc:"Each ρ that they try with every λ₀."`
}

// mostPaperValues is the longest list that a figure can still tell apart.
const mostPaperValues = 20

func (s *Paper) check() error {
	if s.LambdaMin >= s.LambdaMax {
		return keyErrorf("lambda_min", "%g must be below lambda_max, %g", s.LambdaMin, s.LambdaMax)
	}
	for _, err := range []error{
		checkPaperList("lambda_users", s.LambdaUsers),
		checkPaperList("convergence_rho", s.ConvergenceRho), checkPaperList("convergence_epsilon", s.ConvergenceEpsilon),
		checkPaperList("start_lambda0", s.StartLambda0), checkPaperList("start_rho", s.StartRho),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func checkPaperList[T int | float64](key string, values []T) error {
	if len(values) == 0 || len(values) > mostPaperValues {
		return keyErrorf(key, "the list has %d values: give 1 to %d", len(values), mostPaperValues)
	}
	seen := map[T]bool{}
	for _, value := range values {
		if seen[value] {
			return keyErrorf(key, "%v is listed twice", value)
		}
		seen[value] = true
	}
	return nil
}
