using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.Reusing;

public sealed class RepeatedSubmissionTests
{
    [Fact]
    public void A_request_that_is_repeated_for_want_of_an_answer_is_told_what_it_found_the_first_time()
    {
        var sweep = Sweep.Create(Samples.Job(regions: 1, steps: 3));
        var coordinator = new Coordinator(sweep.Id, SweepSource.ForEngine(), firstLease: 0);
        var user = new Peer("user");
        Submit Named(string name) => new Submission(sweep.JobBytes, sweep.Options) { Name = name }.ToWire(DateTimeOffset.UnixEpoch);
        var (first, second) = (Named("first"), Named("second"));

        var found = new[] { first, first, second, second }
            .Select(submit => (Summary)coordinator.Handle(submit, user, now: 0).Replies.Single(reply => reply.To == user).Message)
            .Select(answer => answer.Previous?.Label.Name);

        Assert.Equal([null, null, "first", "first"], found.ToList());
    }
}
