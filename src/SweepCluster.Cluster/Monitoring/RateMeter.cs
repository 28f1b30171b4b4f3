namespace SweepCluster.Cluster.Monitoring;

/// <summary>An amount a second, over the last few seconds.</summary>
internal sealed class RateMeter(double started)
{
    private const double WindowSeconds = 5;
    private const double BucketSeconds = 0.1;

    private readonly List<(double Time, double Amount)> _recent = [];

    public void Add(double amount, double now)
    {
        if (_recent.Count > 0 && now - _recent[^1].Time < BucketSeconds)
        {
            _recent[^1] = (_recent[^1].Time, _recent[^1].Amount + amount);
            return;
        }

        _recent.RemoveAll(entry => now - entry.Time > WindowSeconds);
        _recent.Add((now, amount));
    }

    public double PerSecond(double now)
    {
        var amount = _recent.Where(entry => now - entry.Time <= WindowSeconds).Sum(entry => entry.Amount);
        return amount / Math.Clamp(now - started, BucketSeconds, WindowSeconds);
    }
}
