using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>A back-test, with the whole job of each earlier origin, to and from a message.</summary>
internal static class BacktestCodec
{
    public static BacktestMessage Write(Backtest backtest) => new()
    {
        Earlier = { backtest.Earlier.Select(JobCodec.Write) },
        Skipped = { backtest.Skipped.Select(Write) },
        Outcomes = { backtest.Outcomes.Select(Write) },
    };

    /// <exception cref="InvalidDataException">The message is no back-test.</exception>
    public static Backtest Read(BacktestMessage m)
    {
        Messages.Expect(m.Earlier.Count + m.Skipped.Count <= Limits.Origins, $"A back-test may have {Limits.Origins:N0} origins at most.");
        Messages.Expect(m.Earlier.All(job => job.Backtest is null), "An earlier origin has a back-test of its own.");
        return new()
        {
            Earlier = [.. m.Earlier.Select(JobCodec.Read)],
            Skipped = [.. m.Skipped.Select(one => new SkippedOrigin(RegionCodec.Read(one.Origin), one.Reason))],
            Outcomes = [.. m.Outcomes.Select(Read)],
        };
    }

    private static SkippedOriginMessage Write(SkippedOrigin skipped) =>
        new() { Origin = RegionCodec.Write(skipped.Origin), Reason = skipped.Reason };

    private static OutcomesMessage Write(Outcomes outcomes)
    {
        var message = new OutcomesMessage { Region = outcomes.Region, Series = outcomes.Series };
        var lastDay = 0;
        foreach (var (moment, value) in outcomes.Values)
        {
            message.Values.Add(value);
            if (moment.Date is { DayNumber: var day })
            {
                message.Gaps.Add(day - lastDay);
                lastDay = day;
            }
            else
            {
                message.Times.Add(moment.Number);
            }
        }

        return message;
    }

    private static Outcomes Read(OutcomesMessage m)
    {
        List<Moment> moments = [.. m.Times.Select(Moment.At)];
        var day = 0;
        foreach (var gap in m.Gaps)
        {
            day += gap;
            moments.Add(Moment.On(RegionCodec.Date(day)));
        }

        Messages.Expect(moments.Count == m.Values.Count, "The dates and values of some outcomes do not pair up.");
        return new(m.Region, m.Series, [.. moments.Zip(m.Values, (moment, value) => new Outcome(moment, value))]);
    }
}
