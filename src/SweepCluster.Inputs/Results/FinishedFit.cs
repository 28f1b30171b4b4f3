using System.Text.Json;

namespace SweepCluster.Inputs.Results;

/// <summary>What the output files of a finished fit say of how well it did, and of what it was fitted to.</summary>
/// <param name="Folder">As the user named it.</param>
/// <param name="Losses">The kinds of loss of its series, by their names in result.json.</param>
/// <param name="Warnings">How many its regions have.</param>
internal sealed record FinishedFit(string Folder, string Model, IReadOnlySet<string> Losses, int Warnings)
{
    /// <summary>The negative log-likelihood.</summary>
    public double? TotalLoss { get; init; }

    /// <summary>Its Monte Carlo error, for a random model.</summary>
    public double? TotalLossError { get; init; }

    public double? Aic { get; init; }

    /// <summary>Null unless it has a leave-one-out score. Each observation then has its own.</summary>
    public LeaveOneOutFields? LeaveOneOut { get; init; }

    /// <summary>In an order that depends on the data alone, so that two fits of the same data have them in the same places.</summary>
    public IReadOnlyList<FittedObservation> Observations { get; init; } = [];

    /// <exception cref="InputException">The folder holds no finished fit with a likelihood.</exception>
    public static FinishedFit Read(string folder)
    {
        var fit = ResultJson.Read(folder, result => From(folder, result));
        var table = Path.Combine(folder, fit.LeaveOneOut is null ? "residuals.csv" : "leave-one-out.csv");
        return fit with { Observations = FittedObservation.Read(table, hasScores: fit.LeaveOneOut is not null) };
    }

    private static FinishedFit From(string folder, JsonElement result)
    {
        double? Number(string name) =>
            result.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value.GetDouble() : null;

        JsonElement[] regions = [.. result.GetProperty("regions").EnumerateArray()];
        if (regions.Length == 0)
        {
            throw new InputException(folder, "These results have no fitted region, so there is nothing to compare.");
        }

        if (result.GetProperty("loss").GetString() == "rms")
        {
            throw new InputException(folder, "This fit has the RMS loss, which gives no score. Fit it with a likelihood.");
        }

        if (!regions[0].TryGetProperty("series", out _))
        {
            throw new InputException(folder, "These files are of a release that gave no score. Run the spec again to write them anew.");
        }

        var series = regions.SelectMany(region => region.GetProperty("series").EnumerateArray());
        return new(
            folder,
            $"{result.GetProperty("model")}",
            series.Select(one => $"{one.GetProperty("kind")}").ToHashSet(),
            regions.Sum(region => region.GetProperty("warnings").GetArrayLength()))
        {
            TotalLoss = Number("total_loss"),
            TotalLossError = Number("total_loss_error"),
            Aic = Number("aic"),
            LeaveOneOut = result.TryGetProperty("leave_one_out", out var scores)
                ? new(scores.GetProperty("effective_parameters").GetDouble(), scores.GetProperty("unreliable").GetInt32())
                : null,
        };
    }
}

/// <param name="Unreliable">How many observations have a score that cannot be trusted.</param>
internal sealed record LeaveOneOutFields(double EffectiveParameters, int Unreliable);
