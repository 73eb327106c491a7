using Tomolet.Preprocessing;

namespace Tomolet.Scans;

/// <summary>One pass of the checks over a scan. It holds a sample of the rows, with the remedies so far applied.</summary>
/// <param name="source">The scan.</param>
/// <param name="asked">The caller's options.</param>
/// <param name="request">What they come to.</param>
/// <param name="isThorough">If not, the checks keep to what costs little beside a solve.</param>
/// <param name="cancellation">Ends it.</param>
internal sealed class Inspection(
    IProjectionSource source, ScanOptions asked, ScanRequest request, bool isThorough, CancellationToken cancellation)
{
    private readonly List<Finding> _findings = [];
    private readonly List<ScanWarning> _undecided = [];
    private ScanOptions _remedied = asked;
    private ScanRequest? _request = request;
    private RowSample? _sample;

    public IProjectionSource Source => source;

    /// <summary>What was given by hand.</summary>
    public ScanOptions Asked { get; } = asked;

    public bool IsThorough => isThorough;

    public CancellationToken Cancellation => cancellation;

    public ScanRequest Request => _request ??= ScanRequest.Resolve(source, _remedied, _ => { }, cancellation);

    public ScanOptions Options => Request.Options;

    public RowSample Sample => _sample ??= new RowSample(Request, isThorough, cancellation);

    /// <summary>What the flats' own noise adds to the line integrals of a bin, in every view; 0 if that is not known.</summary>
    public float FlatNoise { get; set; }

    public bool Has(string kind) => _findings.Exists(finding => finding.Kind == kind);

    /// <summary>Lists a finding and, unless it is overruled, goes on with its remedy.</summary>
    public void Report(Finding finding, Func<ScanOptions, ScanOptions> remedy)
    {
        _findings.Add(finding);
        if (!finding.IsOverruled)
        {
            (_remedied, _request, _sample) = (remedy(_remedied), null, null);
        }
    }

    public void Leave(string kind, string what, string doubt) =>
        _undecided.Add(new(kind, $"The data do not fix {what}: {doubt}."));

    public ScanCheck Run()
    {
        bool isBlank = Sample.Rows.All(row => !row.AsSpan().ContainsAnyExcept(0));
        (Estimate? center, bool isCovered, ScanWarning? outside) = (null, false, null);
        BeamChecks.Frames(this);
        BeamChecks.Counts(this);

        // Finding the air takes a pass over all the pictures, and without it nothing else can be judged.
        if (!isBlank && (isThorough || !Has(BeamChecks.CountsKind)))
        {
            BeamChecks.Starvation(this);
            BeamChecks.Drift(this);
            if (Options.IsCone && !ConeLayout.IsCircle(Options))
            {
                Leave("orbit", "the axis, stripes or hardening", "those checks need a circular orbit");
            }
            else
            {
                string? doubt = AxisChecks.Direction(this);

                // A rough centre spares what is round, and the final one is found without the stripes.
                BeamChecks.Stripes(this, Sample.Geometry.With(center: Sample.Center.Value));

                // Stripes can hide the direction.
                if ((doubt is not null && Has(BeamChecks.StripesKind) ? AxisChecks.Direction(this) : doubt) is { } left)
                {
                    Leave("direction", "the direction of rotation", left);
                }

                center = AxisChecks.Axis(this);
                ScanGeometry geometry = Sample.Geometry.With(center: center.Value);
                isCovered = AxisChecks.IsCoveredByOffset(this, geometry);
                BeamChecks.Hardening(this, geometry);
                outside = GridCheck.FindOutside(this, Options.FindCenter == true ? geometry : Sample.Geometry);
            }
        }

        return new ScanCheck(_remedied)
        {
            Findings = _findings,
            Undecided = _undecided,
            Center = center,
            OutsideGrid = outside,
            ExplainsCutOff = isCovered || (Has(BeamChecks.CountsKind) && !Asked.Auto),
        };
    }
}
