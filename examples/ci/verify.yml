# A GitHub Actions workflow for a lab's own repository. Copy it to .github/workflows/.
# It expects compiled folders under schedules/, today's calibration in device.json, and the qcst package in tools/.
name: Verify the schedules
on: [push, pull_request]
jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet tool install --global qcst --source tools
      - name: The files are as they were compiled
        run: qcst verify schedules/* --junit as-compiled.xml
      - name: They still hold on today's calibration
        run: qcst verify schedules/* --target device.json --junit recalibrated.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: verdicts
          path: "*.xml"
