package study

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

func TestWorkersAndShardsNeverChangeARow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, extra := range [][]string{{"drops=7"}, {"drops=1"}, {"drops=60", "precision.relative_half_width=0.05", "precision.min_drops=4"}} {
		s := small(t, append(extra, "users=3,5", "sweep.tier.wifi.power_dbm=0,20")...)
		want := run(t, s, Options{Workers: 1})
		run(t, s, Options{Workers: 5}).mustEqual(t, want, extra, "5 workers")
		for _, count := range []int{2, 5} {
			var dirs []string
			for index := range count {
				dirs = append(dirs, run(t, s, Options{Dir: t.TempDir(), Shard: Shard{index, count}}).Dir)
			}
			// One comes twice, and one is of another split.
			dirs = append(dirs, dirs[0], run(t, s, Options{Dir: t.TempDir(), Shard: Shard{1, 3}}).Dir)
			random.Shuffle(len(dirs), func(i, j int) { dirs[i], dirs[j] = dirs[j], dirs[i] })
			merge(t, dirs...).mustEqual(t, want, extra, count, "shards")
		}
	}
}

func TestShardsShareAFolderAtOnce(t *testing.T) {
	var c counter
	dir := t.TempDir()
	var all sync.WaitGroup
	for index := range 4 {
		s, options := small(t, "drops=20"), c.in(dir)
		options.Shard = Shard{index, 4}
		all.Go(func() {
			results, err := s.Run(t.Context(), options)
			if err != nil || results.Close() != nil {
				t.Error(index, err)
			}
		})
	}
	all.Wait()
	c.expect(t, 20, "all shards")
	merge(t, dir).mustEqual(t, run(t, small(t, "drops=20"), c.in("")))
}

func TestMergeNamesTheMissingShards(t *testing.T) {
	var dirs []string
	for _, index := range []int{3, 0} {
		dirs = append(dirs, run(t, small(t, "drops=8"), Options{Dir: t.TempDir(), Shard: Shard{index, 4}}).Dir)
	}
	if got := merge(t, dirs...); got.Finished != 12 || got.Missing != 12 || !slices.Equal(got.MissingShards, []int{1, 2}) {
		t.Errorf("%d finished, %d missing from %v", got.Finished, got.Missing, got.MissingShards)
	}
}

func TestMergeTakesPartsOfTheLargestStudyAndNoOther(t *testing.T) {
	dir := func(overrides ...string) string { return run(t, small(t, overrides...), Options{Dir: t.TempDir()}).Dir }
	parts := []string{dir("users=3"), dir("users=4"), run(t, small(t, "users=3,4"), Options{Dir: t.TempDir(), Shard: Shard{0, 6}}).Dir}
	merge(t, parts...).mustEqual(t, run(t, small(t, "users=3,4"), Options{}))

	_, err := Merge(t.Context(), append(parts, dir("seed=2")), Options{Dir: t.TempDir()})
	wantError(t, err, "it holds results of another config")
	_, err = Merge(t.Context(), append(parts, t.TempDir()), Options{Dir: t.TempDir()})
	wantError(t, err, "holds no journal")
}

func TestAShardInAFolderOfItsOwnGrowsToo(t *testing.T) {
	var c counter
	options := c.in(t.TempDir())
	options.Shard = Shard{1, 3}
	run(t, small(t, "users=4,6"), options)
	c.expect(t, 4, "at first")
	run(t, small(t, "users=3,4,5,6", "drops=9"), options)
	c.expect(t, 12-4, "with more points and drops")
}

func TestShardsAreEven(t *testing.T) {
	for _, c := range []struct{ points, drops, shards int }{{18, 1, 18}, {10, 10, 100}, {7, 3, 5}, {1, 100, 7}, {6, 40, 8}} {
		o := &outline{MethodIDs: []id{1}}
		for i := range c.points {
			o.Points = append(o.Points, outlinePoint{ID: id(i), Values: []string{fmt.Sprint(i)}, Drops: c.drops})
		}
		for shard, tally := range newRowIndex(o, "").tallies(c.shards) {
			if even := c.points * c.drops / c.shards; tally.wanted < even || tally.wanted > even+1 {
				t.Errorf("%+v: shard %d has %d drops", c, shard, tally.wanted)
			}
		}
	}
}

func TestReserveListsWhatIsLeftAndTasksRefuseAnotherStudy(t *testing.T) {
	dir := t.TempDir()
	left := func() []int {
		shards, err := small(t).Reserve(t.Context(), Options{Dir: dir, Shard: Shard{Count: 3}})
		must(t, err)
		return shards
	}
	before := left()
	run(t, small(t), Options{Dir: dir, Shard: Shard{1, 3}, Reserved: true})
	if !slices.Equal(before, []int{0, 1, 2}) || !slices.Equal(left(), []int{0, 2}) {
		t.Errorf("left before and after: %v, %v", before, left())
	}
	_, err := small(t, "seed=2").Run(t.Context(), Options{Dir: dir, Shard: Shard{0, 3}, Reserved: true})
	wantError(t, err, "submit again")
	_, err = small(t).Run(t.Context(), Options{Dir: t.TempDir(), Shard: Shard{0, 3}, Reserved: true})
	wantError(t, err, "submit again")
}
