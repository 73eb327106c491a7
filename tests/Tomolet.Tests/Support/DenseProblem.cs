namespace Tomolet.Tests;

/// <summary>
/// A small problem as dense matrices, solved in double precision by plain Chambolle-Pock: no filter, relaxation or inner steps.
/// It minimises ½‖M(Ax − v)‖² + Σ weight·‖group of Bx‖, with x ≥ 0 if asked.
/// </summary>
internal sealed class DenseProblem(double[][] a, double[] data, bool positive)
{
    private readonly List<(double Weight, SparseRow[] Rows)> _groups = [];
    private readonly SparseRow[] _fit = [.. a.Select(row => new SparseRow(row))];

    /// <summary>The rows of a linear map's matrix.</summary>
    public static double[][] Matrix(int inputs, Func<float[], float[]> map)
    {
        float[][] columns = [.. Enumerable.Range(0, inputs)
            .Select(j => map([.. Enumerable.Range(0, inputs).Select(i => i == j ? 1f : 0)]))];
        return [.. columns[0].Select((_, i) => columns.Select(column => (double)column[i]).ToArray())];
    }

    public void Penalise(double weight, params double[][] rows) =>
        _groups.Add((weight, [.. rows.Select(row => new SparseRow(row))]));

    public double Objective(double[] x) =>
        _fit.Select((row, i) => Math.Pow(row.Dot(x) - data[i], 2) / 2).Sum()
        + _groups.Sum(group => group.Weight * Math.Sqrt(group.Rows.Sum(row => Math.Pow(row.Dot(x), 2))));

    public double[] Solve(int iterations)
    {
        // Each block of rows is scaled to norm 1, so the product of the steps may be ½.
        double fitNorm = SquaredNorm(_fit), groupNorm = SquaredNorm([.. _groups.SelectMany(group => group.Rows)]);
        const double Primal = 0.05, Dual = 0.49 / Primal;
        double[] x = new double[a[0].Length], ahead = new double[x.Length], y = new double[a.Length];
        double[][] q = [.. _groups.Select(group => new double[group.Rows.Length])];
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            double[] gradient = new double[x.Length];
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = (y[i] + Dual / fitNorm * (_fit[i].Dot(ahead) - data[i])) / (1 + Dual / fitNorm);
                _fit[i].AddTo(gradient, y[i]);
            }

            foreach (((double weight, SparseRow[] rows), double[] dual) in _groups.Zip(q))
            {
                double squares = 0;
                for (int i = 0; i < rows.Length; i++)
                {
                    dual[i] += Dual / groupNorm * rows[i].Dot(ahead);
                    squares += dual[i] * dual[i];
                }

                for (int i = 0; i < rows.Length; i++)
                {
                    dual[i] *= Math.Min(1, weight / Math.Sqrt(squares + 1e-300));
                    rows[i].AddTo(gradient, dual[i]);
                }
            }

            for (int j = 0; j < x.Length; j++)
            {
                double next = Math.Max(x[j] - Primal * gradient[j], positive ? 0 : double.NegativeInfinity);
                (x[j], ahead[j]) = (next, 2 * next - x[j]);
            }
        }

        return x;
    }

    private double SquaredNorm(SparseRow[] rows)
    {
        double[] x = Numbers.Doubles(Numbers.Noise(a[0].Length, 1));
        double norm = 1;
        for (int iteration = 0; iteration < 100; iteration++)
        {
            double[] next = new double[x.Length];
            Array.ForEach(rows, row => row.AddTo(next, row.Dot(x) / norm));
            (x, norm) = (next, Math.Sqrt(next.Sum(value => value * value)));
        }

        return norm;
    }

    private sealed class SparseRow(double[] dense)
    {
        private readonly (int Index, double Item)[] _entries = [.. dense.Index().Where(entry => entry.Item != 0)];

        public double Dot(double[] x)
        {
            double sum = 0;
            foreach ((int column, double value) in _entries)
            {
                sum += value * x[column];
            }

            return sum;
        }

        public void AddTo(double[] x, double factor)
        {
            foreach ((int column, double value) in _entries)
            {
                x[column] += factor * value;
            }
        }
    }
}
