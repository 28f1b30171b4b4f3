using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Files;

namespace SweepCluster.Reports.Tables;

/// <summary>The tables that have a row for each time of each curve.</summary>
internal sealed class CurveTables
{
    private readonly CsvWriter csv;
    private readonly ModelDefinition model;
    private readonly bool hasCountBands;

    private CurveTables(CsvWriter csv, SweepResult result, string[] keys)
    {
        this.csv = csv;
        model = result.Job.Model;
        hasCountBands = result.Regions.Any(region => region.Estimate is not null);
        csv.Header([.. keys, "output", "t", "date", "value", "low", "high"], hasCountBands ? ["count_low", "count_high"] : null);
    }

    public static void Curves(CsvWriter csv, SweepResult result)
    {
        var table = new CurveTables(csv, result, ["region"]);
        foreach (var region in result.Regions)
        {
            table.Rows(region, [region.Region.Name], region.Curves);
        }
    }

    public static void Projections(CsvWriter csv, SweepResult result)
    {
        var table = new CurveTables(csv, result, ["region", "scenario"]);
        foreach (var region in result.Regions)
        {
            foreach (var projected in region.Projections)
            {
                table.Rows(region, [region.Region.Name, projected.Projection.Name], projected.Curves);
            }
        }
    }

    private void Rows(RegionResult region, string[] keys, IReadOnlyList<Curve> curves)
    {
        foreach (var curve in curves)
        {
            var cells = keys.Append(curve.Output).Select(CsvWriter.Cell).ToArray();
            for (var row = 0; row < curve.Values.Count; row++)
            {
                foreach (var cell in cells)
                {
                    csv.Text(cell);
                }

                csv.Number(curve.Times?[row] ?? row);
                if (region.Region.IsNumbered)
                {
                    csv.Text([]);
                }
                else
                {
                    csv.Date(curve.DateOf(row, model));
                }

                csv.Number(curve.Values[row]).Number(curve.Low?[row] ?? double.NaN).Number(curve.High?[row] ?? double.NaN);
                if (hasCountBands)
                {
                    csv.Number(curve.CountLow?[row] ?? double.NaN).Number(curve.CountHigh?[row] ?? double.NaN);
                }

                csv.EndRow();
            }
        }
    }
}
