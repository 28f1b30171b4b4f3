namespace SweepCluster.Cluster.Tests.Simulation.Founding;

public sealed class FoundingTests
{
    [Fact]
    public void Under_every_seeded_mix_of_faults_there_are_never_two_clusters_and_any_majority_ends_up_as_one()
    {
        var struck = Seeds.AssertSound(Seeds.Take(2_000), seed =>
        {
            var world = new FoundingWorld(seed);
            return (world, world.Run());
        });

        Assert.All(
            [
                "killed", "stopped", "frozen", "database away", "new address", "commit unanswered", "answer lost", "answer late",
                "first seed stays down", "founded by a later seed", "cluster replaced",
            ],
            fault => Assert.True(struck.GetValueOrDefault(fault) > 20, $"Too few runs had the fault '{fault}'."));
    }

    [Fact]
    public void A_node_that_thaws_does_not_join_on_answers_from_before_it_froze() => Assert.Null(new FoundingWorld(seed: 45_963).Run());

    [Fact]
    public void The_simulation_catches_a_roster_whose_transactions_overlap() =>
        Assert.Contains(Enumerable.Range(0, 200), seed => new FoundingWorld(seed, hasLock: false).Run()?.Contains("two clusters") == true);
}
