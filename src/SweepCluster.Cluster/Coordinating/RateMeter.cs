namespace SweepCluster.Cluster.Coordinating;

/// <summary>An amount a second, over the last few seconds.</summary>
internal sealed class RateMeter(double started)
{
    private const double Window = 5;
    private const double Grain = 0.1;

    private readonly List<(double Time, double Amount)> _recent = [];

    public void Add(double amount, double now)
    {
        if (_recent.Count > 0 && now - _recent[^1].Time < Grain)
        {
            _recent[^1] = (_recent[^1].Time, _recent[^1].Amount + amount);
            return;
        }

        _recent.RemoveAll(entry => now - entry.Time > Window);
        _recent.Add((now, amount));
    }

    public double PerSecond(double now) =>
        _recent.Sum(entry => now - entry.Time > Window ? 0 : entry.Amount) / Math.Clamp(now - started, Grain, Window);
}
