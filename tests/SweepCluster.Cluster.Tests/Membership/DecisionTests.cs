using SweepCluster.Cluster.Membership;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Tests.Membership;

/// <summary>Decisions that the simulation meets too rarely to be relied on for them.</summary>
public sealed class DecisionTests
{
    private static readonly NodeId A = new("a:1", 1);
    private static readonly NodeId B = new("b:1", 2);
    private static readonly NodeId C = new("c:1", 3);

    [Fact]
    public void A_node_that_thaws_does_not_join_on_answers_from_before_it_froze()
    {
        var admission = new Admission(B, [A.Address], isCoordinator: false, []);
        var facts = new NodeFacts { IsUp = true, Coordinators = { A.Address } };

        admission.Heard(A.Address, facts, asked: 0, now: 20);
        Assert.Null(admission.MemberToJoin(20));

        admission.Heard(A.Address, facts, asked: 20, now: 21);
        Assert.Equal(A.Address, admission.MemberToJoin(21));
    }

    [Fact]
    public void A_worker_that_cannot_be_reached_keeps_a_coordinator_out_only_for_a_while()
    {
        var admission = new Admission(B, [A.Address], isCoordinator: true, []);
        admission.Visit(new(0) { Signatures = { [A.Address] = 0 } }, now: 0);
        string? MemberToJoin(double now)
        {
            admission.Heard(A.Address, new() { IsUp = true, Coordinators = { A.Address }, Workers = { C.Address } }, now, now);
            return admission.MemberToJoin(now);
        }

        Assert.Null(MemberToJoin(30));
        Assert.Equal(A.Address, MemberToJoin(50));
    }

    [Fact]
    public void Of_two_coordinators_that_have_removed_each_other_the_roster_keeps_the_first_to_sign()
    {
        var roster = new Roster(0);
        var a = new Enrolment(A, "db");
        var b = new Enrolment(B, "db");
        a.Conclude(a.Visit(roster, [Coordinator(A)]));
        b.Conclude(b.Visit(roster, [Coordinator(A), Coordinator(B)]));

        Assert.Null(b.Conclude(b.Visit(roster, [Coordinator(B)])));
        Assert.Equal(Sequel.Rejoin, a.Conclude(a.Visit(roster, [Coordinator(A)]))?.Sequel);
        Assert.Equal([B], new[] { A, B }.Where(roster.HasSigned));

        roster.SignOff(B);
        Assert.False(roster.TryClaim(C), "A cluster was founded while the loser might not know yet.");
    }

    [Fact]
    public void A_coordinator_removes_no_other_on_the_strength_of_one_that_has_stopped_answering()
    {
        var downing = new Downing(A);
        MemberView[] members = [Coordinator(A), Coordinator(B, isSilent: true), Coordinator(C)];
        downing.Heard(C, new(), asked: 0);
        downing.Judge(members, now: 0);
        Assert.Empty(downing.Judge(members, now: 3).Remove);

        downing.Heard(C, new(), asked: 3);
        Assert.Equal([B], downing.Judge(members, now: 3.5).Remove);
    }

    private static MemberView Coordinator(NodeId id, bool isSilent = false) => new(id, IsCoordinator: true, IsUp: true, isSilent);
}
