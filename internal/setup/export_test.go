package setup

import "github.com/hetsim/hetsim/internal/config"

// Config returns the config that the network was prepared from.
func (n *Network) Config() *config.Config { return n.cfg }
