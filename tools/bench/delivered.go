package main

import (
	"context"
	"fmt"
	"math"
	"time"
)

func init() {
	suites["delivered"] = suite{
		method: "What today's rule delivers, beside the links of the same drop: the least of 3 in one process, on one core. " +
			"The dense networks have 1,000 access points on three channels of 2.4 GHz, and 10,000 users, on squares of three sizes.",
		run: benchDelivered,
	}
}

func benchDelivered(b *bench) error {
	if err := b.timeDelivery("`city`, a million users", "city", fmt.Sprint("users=", b.size(1_000_000, 2000))); err != nil {
		return err
	}
	for _, sideM := range []int{2000, 1000, 400} {
		if err := b.timeDelivery(fmt.Sprintf("dense WiFi on %d m", sideM), "", fmt.Sprint("users=", b.size(10_000, 300)), fmt.Sprint("area.width_m=", sideM),
			fmt.Sprint("tier.wifi.count=", b.size(1000, 30)), "tier.wifi.frequency_ghz=2.4", "tier.wifi.power_dbm=14"); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) timeDelivery(figure, name string, keys ...string) error {
	d, err := firstDrop(name, keys...)
	if err != nil {
		return err
	}
	today, links, delivery := d.Today().Assign(d.Problem), time.Duration(math.MaxInt64), time.Duration(math.MaxInt64)
	for range b.size(3, 1) {
		start := time.Now()
		if _, err := d.Deployment.Links(context.Background(), d.Users); err != nil {
			return err
		}
		linked := time.Now()
		if _, err := d.Deliver(context.Background(), today); err != nil {
			return err
		}
		links, delivery = min(links, linked.Sub(start)), min(delivery, time.Since(linked))
	}
	contenders := 0
	for cell := range d.Cells {
		contenders += len(d.Deployment.Contenders(cell))
	}
	b.row(fmt.Sprintf("%s; %.1f contenders a cell", figure, float64(contenders)/float64(len(d.Cells))), milliseconds(delivery), "its links: "+milliseconds(links))
	return nil
}
