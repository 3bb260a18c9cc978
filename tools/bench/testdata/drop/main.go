// Command drop prints the least time of some drops of a config on one core.
// The suites "links" and "state" build it in the checkout, and in the release with that one's package.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"
	"time"

	"github.com/hetsim/hetsim/internal/config"
	setup "github.com/hetsim/hetsim/internal/setup"
)

func main() {
	drops, _ := strconv.Atoi(os.Args[1])
	cfg, err := config.Load(os.Args[2], os.Args[3:]...)
	if err != nil {
		log.Fatal(err)
	}
	net, err := setup.Prepare(cfg)
	if err != nil {
		log.Fatal(err)
	}
	net.Workers = 1
	least := time.Duration(math.MaxInt64)
	for drop := range drops {
		start := time.Now()
		if _, err := net.Drop(context.Background(), drop); err != nil {
			log.Fatal(err)
		}
		least = min(least, time.Since(start))
	}
	fmt.Println(least)
}
