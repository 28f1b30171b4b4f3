using Google.Protobuf;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Takes chains through the iterations from <paramref name="first"/> up to <paramref name="end"/>, a lane each.</summary>
/// <param name="resume">Makes a chain from its number, its state if it has begun, and its iteration.</param>
internal sealed class SamplingWork(Objective objective, int moves, long first, long end, Func<int, ChainMessage?, long, Chain> resume)
    : IWork
{
    // As the last round left them, by number.
    private Dictionary<int, ChainMessage> saved = [];
    private ChainsMessage gathered = new();

    public void Begin(ByteString brief)
    {
        saved = ChainsBrief.Parser.Read(brief.Memory).Chains.ToDictionary(chain => chain.Number);
        gathered = new();
    }

    public void Run(TileBatch batch)
    {
        Chain[] chains = [.. batch.Progress.Select((progress, i) => Resume((int)batch.Tiles.First + i, progress))];

        // Chains that paused in different batches are at different iterations, so some end before others.
        while (Array.FindAll(chains, chain => chain.Iteration < end) is { Length: > 0 } running)
        {
            if (!Advance(running, end - running.Max(chain => chain.Iteration), batch))
            {
                batch.Pause(chains.Select(chain => new TileProgress(chain.Iteration - first, chain.Save().ToByteString())));
                return;
            }
        }

        gathered.Chains.AddRange(chains.Select(chain => chain.Save()));
    }

    public IMessage Collect() => gathered;

    private Chain Resume(int number, TileProgress progress)
    {
        var state = progress.Steps > 0 ? ChainMessage.Parser.Read(progress.State.Memory) : saved.GetValueOrDefault(number);
        return resume(number, state, first + progress.Steps);
    }

    /// <returns>False if it was told to pause.</returns>
    private bool Advance(Chain[] chains, long iterations, TileBatch batch)
    {
        var proposals = new double[chains.Length][];
        var values = new ObjectiveValue[chains.Length];
        for (var left = iterations; left > 0; left--)
        {
            for (var move = 0; move < moves; move++)
            {
                for (var i = 0; i < chains.Length; i++)
                {
                    proposals[i] = chains[i].Propose(move);
                }

                objective.Evaluate(proposals, values);
                for (var i = 0; i < chains.Length; i++)
                {
                    chains[i].Decide(move, values[i]);
                }
            }

            if (left > 1 && batch.ShouldPause())
            {
                return false;
            }
        }

        return true;
    }
}
