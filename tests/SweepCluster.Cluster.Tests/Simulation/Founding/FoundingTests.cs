namespace SweepCluster.Cluster.Tests.Simulation.Founding;

public sealed class FoundingTests
{
    [Fact]
    public void Under_every_seeded_mix_of_faults_there_are_never_two_clusters_and_any_majority_ends_up_as_one() => AssertSound(
        Seeds.Take(600),
        Ordeals.EveryFault,
        "killed", "stopped", "frozen", "database away", "new address", "link broken", "split", "commit unanswered", "answer lost",
        "answer late", "first seed stays down", "founded by a later seed", "cluster replaced", "Rejoin of a Coordinator",
        "Rejoin of a Worker", "StandBy of a Coordinator", "Coordinate of a Standby");

    /// <summary>In two a node could found a cluster just after another is struck off, and in two a fellow has just left.</summary>
    [Theory]
    [InlineData(20_616)]
    [InlineData(77_749)]
    [InlineData(48_096)]
    [InlineData(55_595)]
    public void The_rarest_mixes_are_sound_too(int seed) => Assert.Null(Ordeals.EveryFault(new(seed)));

    [Fact]
    public void Nothing_that_befalls_workers_and_their_links_takes_a_coordinator_down() =>
        AssertSound(AFifth(), Ordeals.WorkersLinks, "frozen", "link broken", "Rejoin of a Worker");

    [Fact]
    public void One_broken_link_costs_at_most_one_node_which_names_the_other_end_and_stays_out_until_it_is_mended() =>
        AssertSound(AFifth(), Ordeals.OneLink, "Rejoin of a Coordinator", "Rejoin of a Worker");

    [Fact]
    public void Coordinators_that_lose_the_database_hand_over_and_come_back_unless_all_have_lost_it() =>
        AssertSound(AFifth(), Ordeals.DatabaseOutage, "lost by all", "StandBy of a Coordinator", "Coordinate of a Standby");

    [Fact]
    public void The_simulation_catches_a_roster_whose_transactions_overlap() => Assert.Contains(
        Enumerable.Range(0, 200), seed => Ordeals.EveryFault(new(seed, hasLock: false))?.Contains("two clusters") == true);

    /// <summary>One kind of fault has far fewer shapes than a mix.</summary>
    private static IEnumerable<int> AFifth() => Seeds.Take(600).Where(seed => seed % 5 == 0);

    private static void AssertSound(IEnumerable<int> seeds, Func<FoundingWorld, string?> ordeal, params string[] expected)
    {
        var struck = Seeds.AssertSound(seeds, seed =>
        {
            var world = new FoundingWorld(seed);
            return (world, ordeal(world));
        });

        Assert.All(expected, fault => Assert.True(struck.GetValueOrDefault(fault) > 20, $"Too few runs had the fault '{fault}'."));
    }
}
