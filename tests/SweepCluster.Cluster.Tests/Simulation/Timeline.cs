namespace SweepCluster.Cluster.Tests.Simulation;

/// <summary>Simulated time and chance on one thread. A seed decides all that happens, so any failure replays.</summary>
internal abstract class Timeline(int seed)
{
    private readonly PriorityQueue<Action, (double Time, long Order)> agenda = new();
    private long order;

    public Random Random { get; } = new(seed);

    public double Now { get; private set; }

    /// <summary>How often each kind of fault has struck.</summary>
    public Dictionary<string, int> Faults { get; } = [];

    public bool Strikes(string fault, double chance)
    {
        var strikes = chance > 0 && Random.NextDouble() < chance;
        if (strikes)
        {
            Faults[fault] = Faults.GetValueOrDefault(fault) + 1;
        }

        return strikes;
    }

    public void After(double seconds, Action action) => agenda.Enqueue(action, (Now + seconds, order++));

    protected void RunUntil(double limit, Func<bool> isDone)
    {
        while (!isDone() && agenda.TryPeek(out _, out var due) && due.Time < limit)
        {
            Now = due.Time;
            agenda.Dequeue()();
        }
    }
}
