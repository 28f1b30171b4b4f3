using System.Collections.Concurrent;
using Akka.Actor;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Membership;

/// <summary>Asks other nodes for their facts, and keeps the answers until they are taken. So a silent node holds up no round.</summary>
/// <typeparam name="TNode">What the asker knows a node by.</typeparam>
internal sealed class Enquiries<TNode>(NodeContext node, GetNode question)
{
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(Admission.AnswerSeconds);

    private readonly ConcurrentQueue<(TNode From, NodeFacts Facts, double Asked, double Time)> answers = new();

    public async Task AskAsync(TNode whom, Address address, CancellationToken cancellation)
    {
        var asked = node.Now;
        if (await NodeActor.AskAsync(node.System, address, question, AnswerTime, cancellation) is { } facts)
        {
            answers.Enqueue((whom, facts, asked, node.Now));
        }
    }

    public IEnumerable<(TNode From, NodeFacts Facts, double Asked, double Time)> TakeAnswers()
    {
        while (answers.TryDequeue(out var answer))
        {
            yield return answer;
        }
    }
}
