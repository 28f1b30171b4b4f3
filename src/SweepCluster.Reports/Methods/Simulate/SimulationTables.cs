namespace SweepCluster.Reports.Methods.Simulate;

internal static class SimulationTables
{
    public static void Trajectories(CsvWriter csv, ModelDefinition model, SimulationResult simulation)
    {
        csv.Header(["scenario", "t"], model.States.Select(state => state.Name).Concat(model.Outputs.Select(output => output.Name)));
        foreach (var run in simulation.Runs)
        {
            if (run.Trajectory is not { } columns)
            {
                continue;
            }

            var name = run.Name;
            for (var row = 0; row < simulation.Times.Count; row++)
            {
                csv.Text(name).Number(simulation.Times[row]);
                for (var i = 0; i < columns.Count; i++)
                {
                    csv.Number(columns[i].Values[row]);
                }

                csv.EndRow();
            }
        }
    }

    public static void Summaries(CsvWriter csv, ModelDefinition model, SimulationResult simulation)
    {
        // A parameter named r0 that is the model's R0 would only repeat that column.
        bool HasColumn(string parameter) => parameter != "r0" || model.Roles.R0 != "r0";

        var axes = simulation.AxisNames().FindAll(HasColumn);
        var set = simulation.Runs.Take(1).SelectMany(run => run.ScenarioValues).Select(value => value.Parameter);
        string[] fixedByScenarios = [.. set.Where(HasColumn).Except(axes)];
        csv.Header(["scenario"], axes, ["peak", "peak_time", "final_size", "r0"], fixedByScenarios);
        foreach (var run in simulation.Runs)
        {
            AxisValue[] values = [.. run.Axes, .. run.ScenarioValues];
            csv.Text(run.Name);
            axes.ForEach(axis => csv.Number(values.ValueOf(axis)));
            csv.Number(run.Peak).Number(run.PeakTime).Number(run.FinalSize).Number(run.R0);
            Array.ForEach(fixedByScenarios, parameter => csv.Number(values.ValueOf(parameter)));
            csv.EndRow();
        }
    }
}
